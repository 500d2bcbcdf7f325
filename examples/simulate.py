"""Break a simulated chromosome into fragments, and mistype some of them.

    python examples/simulate.py MARKERS FRAGMENTS ERROR_RATE SEED > fragments.txt

The markers' names give their true order, which neither the lines nor the names in a line follow.
"""

import argparse
import random

ERRORS = ("replaced", "added", "missed")


def simulate(markers, fragments, error_rate, seed, sizes=range(2, 9), errors=ERRORS):
    """Fragments as lists of true positions. A share `error_rate` of them have one error each."""
    dice = random.Random(seed)
    wrong = set(dice.sample(range(fragments), round(error_rate * fragments)))
    observed = []
    for number in range(fragments):
        size = dice.choice(sizes)
        error = dice.choice(errors) if number in wrong else None
        length = size + (error == "missed") - (error == "added")
        start = dice.randrange(markers - length + 1)
        fragment = list(range(start, start + length))
        if error == "missed":
            del fragment[dice.randrange(1, size)]
        elif error:
            stranger = dice.choice([*range(start - 1), *range(start + length + 1, markers)])
            if error == "replaced":
                del fragment[dice.randrange(size)]
            fragment.append(stranger)
        dice.shuffle(fragment)
        observed.append(fragment)
    return observed


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("markers", type=int, help="at least 12")
    parser.add_argument("fragments", type=int)
    parser.add_argument("error_rate", type=float, help="from 0 to 1")
    parser.add_argument("seed", type=int)
    options = parser.parse_args()
    if options.markers < 12 or options.fragments < 0 or not 0 <= options.error_rate <= 1:
        parser.error("give at least 12 markers, 0 or more fragments, and a rate from 0 to 1")
    for fragment in simulate(**vars(options)):
        print(*(f"m{position + 1}" for position in fragment))


if __name__ == "__main__":
    main()
