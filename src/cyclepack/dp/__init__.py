"""The compiled dynamic program: join trees, and the tables that follow them."""
