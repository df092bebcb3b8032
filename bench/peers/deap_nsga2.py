"""DEAP's NSGA-II on a ZDT problem: deap_nsga2.py NUMBER EVALUATIONS SEED.

Prints the objectives of every design evaluated, as JSON.
"""

import json
import random
import sys
from typing import Any

from deap import base, benchmarks, creator, tools

VARIABLES, POPULATION, CROSSOVER_RATE, CROSSOVER_INDEX, MUTATION_INDEX = 30, 100, 0.9, 15.0, 20.0


def main() -> None:
    number, evaluations, seed = map(int, sys.argv[1:])
    problem = getattr(benchmarks, f"zdt{number}")
    random.seed(seed)
    creator.create("Costs", base.Fitness, weights=(-1.0, -1.0))
    creator.create("Design", list, fitness=creator.Costs)
    seen: list[tuple[float, float]] = []

    def evaluated(designs: list[Any]) -> list[Any]:
        for design in designs:
            design.fitness.values = problem(design)
            seen.append(design.fitness.values)
        return designs

    first = [creator.Design(random.random() for _ in range(VARIABLES)) for _ in range(POPULATION)]
    members = tools.selNSGA2(evaluated(first), POPULATION)
    while len(seen) < evaluations:
        children = [creator.Design(parent) for parent in tools.selTournamentDCD(members, POPULATION)]
        for a, b in zip(children[::2], children[1::2]):
            if random.random() < CROSSOVER_RATE:
                tools.cxSimulatedBinaryBounded(a, b, CROSSOVER_INDEX, 0.0, 1.0)
        for child in children:
            tools.mutPolynomialBounded(child, MUTATION_INDEX, 0.0, 1.0, 1 / VARIABLES)
        members = tools.selNSGA2(members + evaluated(children), POPULATION)
    json.dump(seen, sys.stdout)


if __name__ == "__main__":
    main()
