"""All the guessing: from a file's encoding to its layout.

Each guess rests on evidence, and is stated in the result's source or in a note. Where the evidence
allows two readings, the data are refused, and the message gives the option for each.
"""
