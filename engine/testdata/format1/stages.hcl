parameter "x" {
  count = 2
  min   = -1
  max   = 0.5
}

solver "bowl" "b" {
  x = param.x
}

compare "c" {
  algorithms  = ["scatter"]
  seeds       = 2
  evaluations = 10
  minimize    = { height = solver.b.height }
  stop_when   = solver.b.height < 0
  start       = { x = 0.25 }
}

evaluate "e" {
  at     = compare.c.best
  values = { height = solver.b.height }
}

tolerance "t" {
  around     = evaluate.e
  plus_minus = { x = 0.125 }
  samples    = 4
  require    = { low = solver.b.height <= 1 }
}

surrogate "level" "l" {
  heights = [for h in [evaluate.e.values.height, 2] : h * 2]
}
