"""The check of each exercise. It raises `WrongAnswerError` with a reason that does not give the answer away.

Where it can, a check tests a property of the answer or compares it with plain enumeration, so that reading
the check does not show how to solve the exercise.
"""
