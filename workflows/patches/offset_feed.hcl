# Design a nearly square circularly polarised patch with an offset feed, and find its yield.
#
# Al-Jibouri (2005), chapter 4, with the bounds of §4.4.

variable "design_ghz" {
  description = "The frequency to design for."
  default     = 2.45
}

variable "permittivity" {
  description = "The substrate's relative permittivity."
  default     = 2.33
}

variable "height_mm" {
  description = "The substrate's thickness."
  default     = 0.79
}

variable "loss_tangent" {
  description = "The substrate's loss tangent."
  default     = 0.0012
}

variable "hand" {
  description = "right or left"
  default     = "right"
}

# The bounds are about the length at which a plain patch resonates.
model "rectangular_patch" "plain" {
  design_ghz   = var.design_ghz
  permittivity = var.permittivity
  height_mm    = var.height_mm
}

evaluate "plain" {
  values = { length_mm = model.plain.length_mm }
}

locals {
  half_wave_mm = evaluate.plain.values.length_mm
  sense        = { right = 1, left = -1 }[var.hand]
}

parameter "length_mm" {
  min = 0.95 * local.half_wave_mm
  max = 1.05 * local.half_wave_mm
}

parameter "width_mm" {
  min = 0.95 * local.half_wave_mm
  max = 1.05 * local.half_wave_mm
}

parameter "offset_mm" {
  min = 0
  max = local.half_wave_mm / 2
}

parameter "line_ohm" {
  min = 70
  max = 140
}

parameter "line_rad" {
  min = pi() / 8
  max = pi() / 2
}

model "offset_fed_patch" "patch" {
  design_ghz   = var.design_ghz
  permittivity = var.permittivity
  height_mm    = var.height_mm
  loss_tangent = var.loss_tangent
  length_mm    = param.length_mm
  width_mm     = param.width_mm
  offset_mm    = param.offset_mm
  line_ohm     = param.line_ohm
  line_rad     = param.line_rad
}

# The thesis's algorithm: the axial ratio first, then the match.
optimize "thesis" {
  algorithm   = "sequential_ga"
  options     = { levels = [1] }
  evaluations = 50000
  minimize = {
    axial_ratio_db = model.patch.design_axial_ratio_db
    s11_db         = model.patch.design_s11_db
  }
  require = {
    circular = model.patch.design_axial_ratio_db <= 1
    matched  = model.patch.design_s11_db <= -10
    hand     = local.sense * model.patch.right_over_left_db > 0
  }
}

# Reflection and the wrong hand both waste power, so their sum is one smooth goal.
optimize "best" {
  evaluations = 20000
  minimize = {
    wasted = pow(model.patch.design_s11_mag, 2) + pow(10, -local.sense * model.patch.right_over_left_db / 10)
  }
  require = {
    circular = model.patch.design_axial_ratio_db <= 0.5
    matched  = model.patch.design_s11_db <= -20
  }
  values = {
    axial_ratio_db = model.patch.design_axial_ratio_db
    s11_db         = model.patch.design_s11_db
    line_width_mm  = model.patch.line_width_mm
    line_length_mm = model.patch.line_length_mm
  }
}

tolerance "built" {
  around  = optimize.best.best.param
  sigma   = { length_mm = 0.025, width_mm = 0.025, offset_mm = 0.025 }
  samples = 2000
  require = {
    circular = model.patch.design_axial_ratio_db <= 1.5
    matched  = model.patch.design_s11_db <= -15
  }
}

report "summary" {
  title  = "Offset-fed patch"
  stages = [optimize.thesis, optimize.best, tolerance.built]
}

check "optimum_is_circular_and_matched" {
  condition = optimize.best.best.values.axial_ratio_db <= 0.5 && optimize.best.best.values.s11_db <= -20
}

output "optimum" {
  value = merge(optimize.best.best.param, optimize.best.best.values)
}

output "yield" {
  value = tolerance.built.yield
}
