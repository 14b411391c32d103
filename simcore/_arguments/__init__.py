"""Argument conversion. Each function converts what a user passed, or refuses it.

There is one module for each kind of argument: `numbers`, `arrays` of data, pandas
`labels`, `functions` and `distributions`. Every converter takes the argument's name
first, so that an error can give the argument, its value, and how to fix it.
"""
