parameter "x" {
  count = 2
  min   = -1
  max   = 1
}

parameter "on" {
  type = "bool"
}

parameter "width_mm" {
  min  = 0
  max  = 2
  step = 0.5
}

parameter "kind" {
  choices = ["a", "b"]
}

solver "bowl" "b" {
  x = param.x
}

optimize "o" {
  algorithm   = "scatter"
  evaluations = 30
  maximize    = { height = solver.b.height }
  require     = { wide = param.width_mm >= 1 }
  values      = { pair = [param.width_mm, param.kind == "b" ? param.on : -1] }
}

sample "s" {
  levels = { x = 3 }
  values = { height = solver.b.height }
}

report "summary" {}

check "high" {
  condition = optimize.o.best.values.height > 0.5
}

output "x" {
  value = optimize.o.best.param.x
}
