"""Seeded random scenarios, shared by the benchmarks and the property tests."""

import math
import random

from solver import Parameters
from solver.parameters import GOVERNMENT_MODELS

OPENING = Parameters(
    alpha1=3000, alpha_g1=3000, gamma_g=0.5, sigma=None, people_ignore_overload=True
)


def log_uniform(rng: random.Random, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def core_scenario(seed: int) -> Parameters:
    """Draw from the ranges in which every scenario must solve."""
    rng = random.Random(seed)
    alpha0 = log_uniform(rng, 20, 500)
    alpha1 = alpha0 * (1 if rng.random() < 0.1 else log_uniform(rng, 1, 30))
    alpha_g0, alpha_g1 = alpha0, alpha1
    if rng.random() < 0.5:
        alpha_g0 = log_uniform(rng, 20, 500)
        alpha_g1 = alpha_g0 * log_uniform(rng, 1, 30)
    as_in_paper = rng.random() < 0.5
    return Parameters(
        kappa_star=rng.uniform(1.3, 6),
        i0=log_uniform(rng, 1e-8, 1e-4),
        alpha0=alpha0,
        alpha1=alpha1,
        alpha_g0=alpha_g0,
        alpha_g1=alpha_g1,
        i_hc=log_uniform(rng, 0.002, 0.2),
        sigma=rng.choice([300, None]),
        beta_g=log_uniform(rng, 0.25, 4),
        gamma_g=0 if rng.random() < 0.1 else rng.random(),
        government_model="published" if as_in_paper else "quadratic",
        people_ignore_overload=as_in_paper,
    )


def vaccine_scenario(seed: int) -> Parameters:
    """Draw a core scenario with a vaccine, and capacity down to that of real intensive care."""
    rng = random.Random(f"vaccine {seed}")
    return core_scenario(seed).replace(
        vaccine_time=log_uniform(rng, 1, 500) if rng.random() < 0.3 else rng.uniform(10, 200),
        i_hc=log_uniform(rng, 0.0002, 0.2),
    )


def slider_scenario(seed: int) -> Parameters:
    """Draw a position of the dashboard's four sliders."""
    rng = random.Random(f"sliders {seed}")
    alpha = log_uniform(rng, 100, 10_000)
    return OPENING.replace(
        alpha1=alpha,
        alpha_g1=alpha,
        i_hc=log_uniform(rng, 0.002, 0.2),
        gamma_g=rng.random(),
        beta_g=log_uniform(rng, 0.25, 4),
    )


def accepted_scenario(seed: int) -> Parameters:
    """Draw from everything that is accepted, far beyond the ranges that must solve."""
    rng = random.Random(f"accepted {seed}")
    costs = [sorted(log_uniform(rng, 1, 20_000) for _ in range(2)) for _ in range(2)]
    (alpha0, alpha1), (alpha_g0, alpha_g1) = costs[0], rng.choice(costs)
    return Parameters(
        kappa_star=log_uniform(rng, 1.1, 8),
        i0=log_uniform(rng, 1e-9, 1e-2),
        alpha0=alpha0,
        alpha1=alpha1,
        alpha_g0=alpha_g0,
        alpha_g1=alpha_g1,
        i_hc=log_uniform(rng, 0.0002, 0.5),
        sigma=rng.choice([None, log_uniform(rng, 5, 20_000)]),
        beta_g=log_uniform(rng, 0.1, 10),
        gamma_g=rng.uniform(0, 2),
        f=rng.choice([1, rng.uniform(1, 1.01)]),
        government_model=rng.choice(GOVERNMENT_MODELS),
        people_ignore_overload=rng.random() < 0.5,
        vaccine_time=rng.choice([None, None, log_uniform(rng, 1, 500)]),
    )


def accepted_midway_scenario(seed: int) -> Parameters:
    """Draw likewise, with any start and, more often, a vaccine of any kind."""
    rng = random.Random(f"accepted midway {seed}")
    p = accepted_scenario(seed)
    if rng.random() < 0.5:
        i0 = log_uniform(rng, 1e-9, 0.3)
        p = p.replace(i0=i0, immune0=rng.uniform(0, min(0.95, 1 - i0)) * rng.random())
    if rng.random() < 0.7:
        p = p.replace(vaccine_time=rng.choice([rng.uniform(0, 500), log_uniform(rng, 1, 500)]))
    if rng.random() < 0.5:
        rollout_time = rng.choice([0, rng.uniform(0, 300), log_uniform(rng, 0.1, 300)])
        p = p.replace(rollout_time=rollout_time, vaccine_share=min(rng.uniform(0.05, 1.2), 1))
    return p


def random_policy(seed: int, kappa: float) -> tuple[list[float], list[float]]:
    """Draw up to six phases, as times and ε: mostly rewards for distancing, up to a lockdown."""
    rng = random.Random(f"policy {seed}")
    horizon = log_uniform(rng, 10, 200)
    edges = sorted(rng.uniform(0, horizon) for _ in range(2 * rng.randint(1, 6)))
    t, eps = [], []
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        strength = 2 * kappa * rng.uniform(-1.1, 0.3)
        t += [start, start, end, end]
        eps += [0, strength, strength, 0]
    return t, eps


def midway_scenario(seed: int) -> Parameters:
    """Draw from the core ranges with a start in mid-epidemic, a roll-out and real costs."""
    rng = random.Random(f"midway {seed}")
    p = core_scenario(seed).replace(
        i0=log_uniform(rng, *rng.choice([(1e-8, 0.15), (1e-4, 0.15)])),
        immune0=rng.choice([0, rng.uniform(0, 0.7), rng.uniform(0, 0.7)]),
    )
    if rng.random() < 0.2:
        return p
    p = p.replace(
        vaccine_time=0 if rng.random() < 0.1 else rng.uniform(0, 150),
        rollout_time=0 if rng.random() < 0.2 else rng.uniform(5, 100),
        vaccine_share=1 if rng.random() < 0.2 else rng.uniform(0.3, 1),
    )
    if rng.random() < 0.4:
        return p
    alpha0 = log_uniform(rng, 1, 3000)
    return p.replace(
        alpha0=alpha0,
        alpha1=alpha0 * rng.uniform(1, 3),
        alpha_g0=None,
        alpha_g1=None,
        i_hc=log_uniform(rng, 0.0002, 0.2),
        sigma=None,
    )


# R0, the cost of an infection and the UK's capacity, then the vaccine's date, roll-out and share.
DISEASES = {
    "covid19": (2.4, 253.0, 6.9e-4, 56.0, 38.0, 0.72),
    "flu1918": (1.8, 551.0, 6.5e-4, 65.0, 89.0, 0.56),
    "flu2009": (1.46, 1.2, 0.033, 65.0, 89.0, 0.56),
}


def real_scenario(seed: int) -> Parameters:
    """Draw a real disease anywhere, down to one bed for 30 million people, and often midway."""
    rng = random.Random(f"real {seed}")
    disease = rng.choice(["covid19", "covid19", "covid19", "flu1918", "flu1918", "flu2009"])
    kappa, alpha, i_hc, date, length, share = DISEASES[disease]
    alpha *= log_uniform(rng, *rng.choice([(0.05, 3), (0.4, 1.3)]))
    i_hc *= log_uniform(rng, *rng.choice([(0.002, 0.5), (0.5, 10), (0.5, 10)]))
    p = Parameters(
        kappa_star=kappa,
        i0=1e-6,
        alpha0=alpha,
        alpha1=1.6 * alpha,
        i_hc=i_hc,
        sigma=None,
        gamma_g=rng.choice([0.25, 0.25, rng.random()]),
        beta_g=rng.choice([1, 1, log_uniform(rng, 0.25, 4)]),
        government_model="quadratic",
        rollout_time=length,
        vaccine_share=share,
    )
    if rng.random() < 0.5:
        p = p.replace(i0=log_uniform(rng, 1e-5, 0.03), immune0=rng.uniform(0, 0.3))
        date *= rng.choice([0, rng.random(), rng.random(), 1])
    return p if rng.random() < 0.25 else p.replace(vaccine_time=date)
