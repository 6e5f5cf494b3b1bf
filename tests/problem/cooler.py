"""A small problem with every kind of variable, and a brute-force front."""

from deap_enlu import Choice, Integer, Problem, Real

METALS = {"Al": (1.0, 2.0), "Cu": (3.0, 4.0), "Ag": (9.0, 4.5)}  # price and conductivity
VARIABLES = {
    "width": Real(1, 50),
    "flow": Real(1e-3, 10, log=True),
    "gap": Real(0.1, 0.7, step=0.1),
    "fins": Integer(2, 40),
    "metal": Choice(["Al", "Cu"]),
}


def cooler(limits=None, **variables):
    limits = {"stress": (None, 250)} if limits is None else limits
    return Problem(VARIABLES | variables, minimize=["cost"], maximize=["cooling"], limits=limits)


def evaluate(design):
    price, conductivity = METALS[design["metal"]]
    area = design["width"] * design["fins"]
    return {
        "cost": price * area + 20 * design["flow"],
        "cooling": conductivity * (area * design["gap"]) ** 0.5 * design["flow"] ** 0.2,
        "stress": 30 * design["flow"] * design["fins"] / design["width"] + 100 * design["gap"],
        "area": area,
        "note": design["metal"].lower(),
    }


def genes(rows):
    return [row["genes"] for row in rows]


def undominated(rows):
    """The trials of the rows that no other beats in cost and cooling."""
    points = {row["trial"]: (row["values"][0], -row["values"][1]) for row in rows}
    return {
        trial
        for trial, p in points.items()
        if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points.values())
    }
