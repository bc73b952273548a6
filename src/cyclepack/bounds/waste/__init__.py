"""A bound from the vertices that every packing must waste. docs/solver.md defines the words.

1. Take equal prices under which every cycle costs at least 1, and any inner vertices. A cycle's
   gain is 1 less the price of its other vertices. So a packing's size is at most the price of all
   other vertices, plus the gains of its cycles.
2. Only cycles of positive gain matter, and each lies within one region (regions.py).
3. Taking a dense set of inner vertices as a pool loses no gain (pools.py).
4. The tables find each region's greatest gain. Its waste is the price of its inner vertices less
   that gain, and by step 1 the total price less all waste is a bound (ledger.py).

Where weight is to be covered, a cycle's gain is the weight of its inner vertices, and there are no
pools. The prices then only mark out the regions: a cycle of the greatest length costs 1.

growth.py and pool_choice.py only choose the inner vertices and the pools. No bound rests on them.
"""
