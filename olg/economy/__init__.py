"""What a solve is given: parameters, paths, the fiscal closure, and the arrays that follow from them alone."""
