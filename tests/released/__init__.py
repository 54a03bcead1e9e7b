"""All that each release offered, which every later release must still offer.

For each release, a module of cases lists calls, commands and requests. `record.py` made them on
that release and wrote the answers to a JSON file, and `test_released.py` makes them again. An
answer may gain fields, and a signature may gain optional arguments. Nothing else may change.

Left open are the wording of messages, notes and titles, estimates of error and cost, results from a
default number of draws, and what a release got wrong (such as pairwise ranks under ties in 0.1.0).
"""

from tests.released import cases_0_1_0, cases_0_2_0

TOPICS = {"0.1.0": cases_0_1_0.TOPICS, "0.2.0": cases_0_2_0.TOPICS}
