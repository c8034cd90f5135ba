"""Usage-based type inference: from a core function, the type that suits what it does with a value.

It unifies the values that flow together, with no regard to order. The types are guesses, so `infer`
lists each that it uses, and no proof rests on one. `uses.uses_in` is the way in.
"""
