parameter "x" {
  count = 2
  min   = -1
  max   = 1
}

# The two instances share one cap.
solver "bowl" "b" {
  for_each = [1, 2]
  x        = concat(param.x, [each.value])
  parallel = 3
  most     = 3
}

compare "c" {
  algorithms  = { first = { algorithm = "scatter" }, second = { algorithm = "scatter" } }
  seeds       = 4
  evaluations = 40
  minimize    = { height = solver.b["1"].height + solver.b["2"].height }
}

optimize "stops" {
  algorithm = "scatter"
  minimize  = { height = solver.b["1"].height }
  stop_when = solver.b["1"].height < 1.2
}
