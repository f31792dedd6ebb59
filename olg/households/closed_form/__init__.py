"""The solution in closed form, which serves the life-cycle and the separable household alike.

In both, every choice is linear in two powers of the marginal utility of wealth: a `level` of spending, and a
`work_level`. Each kind supplies only the prices of those levels by age. The kernels solve a block of cohorts at once,
one in each lane. docs/households.md defines the terms and numbers the equations.
"""
