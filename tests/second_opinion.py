"""Has cvc5 answer SMT-LIB scripts, in a child process that has a limit on its CPU time."""

import json
import resource
import subprocess
import sys

CPU_SECONDS = 240


def answers_to(scripts):
    """The answer to each script, or why the child did not reach it."""
    child = subprocess.run(
        [sys.executable, __file__], input=json.dumps(scripts), capture_output=True, text=True
    )
    answers = child.stdout.split()
    return answers + [f"no answer: {child.stderr[-200:]}"] * (len(scripts) - len(answers))


def _answer(script):
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    unlabelled = "\n".join(line for line in script.splitlines() if ":status" not in line)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, unlabelled, "question")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.split()[0]


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    for script in json.load(sys.stdin):
        print(_answer(script), flush=True)
