"""`check_steps`: a verdict on each line of a reader's derivation, which we call a working.

    text -> rows -> names -> kind -> obligation -> verdict -> report

`rows` and `words` cut the text into maths and words, and `names` and `reading` read the maths.
`kinds` has the one table that says what each line is for, and cannot import the prover.
`obligations` has `proofs` decide what a line of that kind must satisfy. `doubts` takes back a ✗
that is not certain, and `conclusion` a ✓ that the whole working has not earned.
"""
