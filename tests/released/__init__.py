"""All that release 0.1.0 offered, which every later release must still offer.

`cases.py` lists calls, commands and requests. `record.py` made them on that release and wrote the
answers to `0.1.0.json`, and `test_released.py` makes them again. An answer may gain fields, and a
signature may gain optional arguments. Nothing else may change.

Left open are the wording of messages, notes and titles, estimates of error and cost, results from a
default number of draws, and what that release got wrong (such as pairwise ranks under ties).
"""
