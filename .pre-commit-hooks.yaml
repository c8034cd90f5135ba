# Both hooks look at the whole project: an edit or a deletion can change the cost of a function in
# a file that is not staged. The cache limits the work to what the change can reach.
- id: decalf
  name: decalf
  description: Proves the cost bounds that @bound claims.
  entry: decalf check
  language: python
  pass_filenames: false
  always_run: true
- id: decalf-diff
  name: decalf diff
  description: Fails where the inferred order of a function has grown since HEAD.
  entry: decalf diff HEAD
  language: python
  pass_filenames: false
  always_run: true
