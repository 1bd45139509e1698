# rallish's settings. `rallish config list` shows every key, with the value that applies.
# A change applies to the next session.
