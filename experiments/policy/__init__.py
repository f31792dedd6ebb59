"""The search for a policy: the value of one key that meets a goal, and the mix of keys that gives most welfare."""
