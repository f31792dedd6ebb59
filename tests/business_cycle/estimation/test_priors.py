import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad

from business_cycle.estimation.priors import JointPrior, Prior
from olg_support.errors import InputError

PRIORS = {
    "flat": Prior("uniform", lower=6, upper=10),
    "bell": Prior("normal", -1.0, 0.5),
    "share": Prior("beta", 0.7, 0.1),
    "positive": Prior("gamma", 2.0, 0.5),
    "scale": Prior("inverse-gamma", 0.1, 0.03),
    "capped": Prior("normal", 0.0, 1.0, upper=0.5),
    "boxed": Prior("gamma", 2.0, 1.0, lower=1.0, upper=3.0),
}


@pytest.mark.parametrize("name", PRIORS)
def test_each_prior_has_its_moments_and_integrates_to_one_over_positions(name):
    prior = PRIORS[name]
    joint = JointPrior({name: prior})

    def moment(power):
        def integrand(coordinate):
            position = np.array([coordinate])
            values = joint.values_at(position)
            return values[0] ** power * np.exp(joint.log_density(values) + joint.log_jacobian(position))

        return quad(integrand, -20, 12, points=[-2, 0, 2])[0]

    assert moment(0) == pytest.approx(1, abs=1e-6)
    if prior.mass == 1 and prior.mean is not None:
        assert moment(1) == pytest.approx(prior.mean, rel=1e-6)
        assert np.sqrt(moment(2) - moment(1) ** 2) == pytest.approx(prior.sd, rel=1e-5)


def test_the_joint_density_is_the_product_and_positions_invert():
    joint = JointPrior({name: PRIORS[name] for name in ("flat", "bell", "share", "capped")})
    values = np.array([7.0, 0.2, 0.9, -2.0])
    densities = [0.25, stats.norm(-1, 0.5).pdf(0.2), stats.beta(14, 6).pdf(0.9), stats.truncnorm(-50, 0.5).pdf(-2)]
    assert joint.log_density(values) == pytest.approx(np.log(densities).sum())
    assert joint.values_at(joint.position_of(values)) == pytest.approx(values)
    assert joint.log_density(np.array([7.0, 0.2, 1.1, -2.0])) == -np.inf


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("bta", 0.5, 0.1), 'Did you mean "beta"'),
        (("beta", 0.5, 0.6), "sd below 0.5"),
        (("gamma", -1.0, 1.0), "between 0 and inf"),
        (("normal", 0.0), "needs a mean and a positive sd"),
        (("uniform", 0.5, 0.29), "finite lower and upper bound"),
        (("beta", 0.5, 0.1, 2.0, 3.0), "no probability"),
    ],
)
def test_impossible_priors_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Prior(*arguments)
