# How small errors of etching spoil the offset-fed patch that the thesis prints.
#
# Al-Jibouri (2005), §4.5 and table 4.6.1.

locals {
  printed = { length_mm = 39, width_mm = 39.5, offset_mm = 9.57, line_width_mm = 0.77, line_length_mm = 17 }
}

parameter "length_mm" {
  min = 38
  max = 41
}

parameter "width_mm" {
  min = 38
  max = 41
}

parameter "offset_mm" {
  min = 5
  max = 15
}

parameter "line_width_mm" {
  min = 0.3
  max = 2
}

parameter "line_length_mm" {
  min = 10
  max = 25
}

parameter "design_ghz" {
  min = 2.35
  max = 2.55
}

model "offset_fed_patch" "patch" {
  design_ghz     = param.design_ghz
  frequency_ghz  = linspace(2.35, 2.55, 401)
  permittivity   = 2.33
  height_mm      = 0.79
  loss_tangent   = 0.0012
  length_mm      = param.length_mm
  width_mm       = param.width_mm
  offset_mm      = param.offset_mm
  line_width_mm  = param.line_width_mm
  line_length_mm = param.line_length_mm
}

evaluate "printed" {
  at = merge(local.printed, { design_ghz = 2.45 })
  values = {
    best_ghz       = model.patch.best_axial_ratio_ghz
    axial_ratio_db = model.patch.min_axial_ratio_db
    q              = model.patch.q
  }
}

# The changes are judged at the frequency where the unchanged patch is best.
tolerance "etching" {
  around     = merge(local.printed, { design_ghz = evaluate.printed.values.best_ghz })
  plus_minus = { length_mm = 0.2, width_mm = 0.2, offset_mm = 0.57, line_width_mm = 0.1, line_length_mm = 1 }
  samples    = 2000
  require = {
    circular = model.patch.design_axial_ratio_db <= 3
    matched  = model.patch.design_s11_db <= -10
  }
  values = {
    axial_ratio_db = model.patch.design_axial_ratio_db
    s11_db         = model.patch.design_s11_db
  }
}

report "summary" {
  title  = "Tolerances of the printed offset-fed patch"
  stages = [evaluate.printed, tolerance.etching]
}

check "circular_within_1_percent_of_2_45_ghz" {
  condition = evaluate.printed.values.axial_ratio_db < 1 && abs(evaluate.printed.values.best_ghz / 2.45 - 1) < 0.01
}

output "printed" {
  value = evaluate.printed.values
}

output "yield" {
  value = tolerance.etching.yield
}
