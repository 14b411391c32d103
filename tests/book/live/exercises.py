"""Each exercise's check, tried on its solution and on the sample answers."""

import ast
import json
import re

from bookbuild.layout import tags
from support import read_answers

# As if typed into the answer cell, but in a copy of the notebook's variables.
TRY = """
exec('''
import json
exec(answer, space)
exec(preamble, space)
verdict = eval(last, space)
print(json.dumps([verdict.status, verdict.message]))
''', dict(space=dict(globals()), answer={!r}, preamble={!r}, last={!r}))
"""


def check_tells_right_from_wrong(path, number, cells):
    check = next(cell for cell in cells if "check" in tags(cell))

    def test(kernel):
        def verdict(answer, source):
            *preamble, last = map(ast.unparse, ast.parse(source).body)
            printed = kernel(TRY.format(answer, "\n".join(preamble), last))
            return json.loads(printed.splitlines()[-1])

        assert "No answer yet" in check.outputs[0].data["text/plain"]
        # The check of `my_x` is run on the solution's `x`.
        status, message = verdict("", re.sub(r"\bmy_", "", check.source))
        assert status == "correct", f"The solution fails its check: {message}"
        for answer in read_answers(path).get(number, []):
            status, message = verdict(answer.code, check.source)
            found = f"{answer.code}\n\ngot: {message}"
            assert status == ("correct" if answer.right else "wrong"), found
            assert answer.right or answer.words in message, found

    return test
