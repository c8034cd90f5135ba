"""Usage-based type inference: from core functions, the type that suits what they do with a value.

Each value gets a type variable. Each operation constrains the variables of its operands, and those
of values that flow together are unified, with no regard to the order of statements. The answer is
the builtin type that allows every use. It is a guess, so no proof rests on one.

- `uses.uses_in` reads one function, and copies a callee's constraints at each call. `infer` uses
  it, and lists each guess as an assumption.
- `whole_program.WholeProgram` reads many functions with one variable for each parameter and field,
  as in Steensgaard's analysis. The refuter makes inputs from it.
"""
