"""The compiled dynamic program, and the plans that it follows."""
