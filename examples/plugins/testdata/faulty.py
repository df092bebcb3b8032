"""Types that must give an error, and not hang."""
import sys
from dataclasses import dataclass
from typing import Annotated, Optional

from antflow_plugin import Call, Doc, Handles, Model, Optimizer, Problem, Study, serve


@dataclass
class Fields:
    x: Optional[Annotated[float, Doc("Any number.", min=0)]] = None


def evaluate(inputs: Fields, call: Call) -> Fields:
    sys.exit("no licence")


def check(problem: Problem, options: Fields) -> None:
    sys.exit("no options")


def search(study: Study, problem: Problem, options: Fields) -> None:
    while True:
        study.evaluate([])


serve(Model("quitter", "1.0.0", "Exits.", Fields, Fields, evaluate),
      Optimizer("refuser", "1.0.0", "Exits in its check.", Fields, Handles(real=True), search, check),
      Optimizer("idler", "1.0.0", "Asks for nothing.", Fields, Handles(real=True), search))
