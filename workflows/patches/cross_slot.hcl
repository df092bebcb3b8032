# A circularly polarised patch fed through a cross slot, designed by two models.
#
# Al-Jibouri (2005), chapter 6, with the bounds of §6.2.5. Each model's optimum is
# then put through the other.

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
  default     = 3.15
}

variable "feed_permittivity" {
  description = "The relative permittivity of the feed's substrate."
  default     = 2.33
}

variable "feed_height_mm" {
  description = "The thickness of the feed's substrate."
  default     = 1.575
}

variable "slot_width_mm" {
  description = "The width of each arm of the cross."
  default     = 2
}

variable "hand" {
  description = "right or left"
  default     = "right"
}

locals {
  other        = { cavity = "transmission_line", transmission_line = "cavity" }
  half_wave_mm = 299.792458 / (2 * var.design_ghz * sqrt(var.permittivity))
  sense        = { right = 1, left = -1 }[var.hand]
}

parameter "length_mm" {
  min = 0.7 * local.half_wave_mm
  max = local.half_wave_mm
}

parameter "width_mm" {
  min = 0.7 * local.half_wave_mm
  max = local.half_wave_mm
}

parameter "slot_length_mm" {
  min = 0.2 * local.half_wave_mm
  max = 0.7 * local.half_wave_mm
}

parameter "stub_mm" {
  min = var.slot_width_mm / sqrt(2)
  max = 0.6 * local.half_wave_mm
}

model "cross_slot_patch" "patch" {
  for_each          = local.other
  method            = each.key
  design_ghz        = var.design_ghz
  permittivity      = var.permittivity
  height_mm         = var.height_mm
  loss_tangent      = 0.0012
  feed_permittivity = var.feed_permittivity
  feed_height_mm    = var.feed_height_mm
  length_mm         = param.length_mm
  width_mm          = param.width_mm
  slot_length_mm    = param.slot_length_mm
  slot_width_mm     = var.slot_width_mm
  stub_mm           = param.stub_mm
}

# The thesis's algorithm and settings, for a quarter of its 1,000 generations.
optimize "thesis" {
  for_each    = local.other
  algorithm   = "nsga"
  options     = { population = 200, mutation_rate = 0.05 }
  evaluations = 50000
  minimize = {
    axial_ratio_db = model.patch[each.key].design_axial_ratio_db
    gamma          = model.patch[each.key].design_s11_mag
  }
  require = { hand = local.sense * model.patch[each.key].right_over_left_db > 0 }
}

# Reflection and the wrong hand both waste power, so their sum is one smooth goal.
optimize "best" {
  for_each    = local.other
  evaluations = 8000
  minimize = {
    wasted = pow(model.patch[each.key].design_s11_mag, 2) + pow(10, -local.sense * model.patch[each.key].right_over_left_db / 10)
  }
  require = {
    circular = model.patch[each.key].design_axial_ratio_db <= 0.5
    matched  = model.patch[each.key].design_s11_db <= -20
  }
  values = {
    axial_ratio_db = model.patch[each.key].design_axial_ratio_db
    s11_db         = model.patch[each.key].design_s11_db
  }
}

evaluate "by_the_other" {
  for_each = local.other
  at       = optimize.best[each.key].best.param
  values   = { best_ghz = model.patch[each.value].best_axial_ratio_ghz }
}

report "summary" {
  title  = "Cross-slot patch"
  stages = [optimize.thesis, optimize.best, evaluate.by_the_other]
}

check "circular_and_matched" {
  for_each  = local.other
  condition = optimize.best[each.key].best.values.axial_ratio_db <= 0.5 && optimize.best[each.key].best.values.s11_db <= -20
}

check "models_agree_within_2_percent" {
  for_each  = local.other
  condition = abs(evaluate.by_the_other[each.key].values.best_ghz / var.design_ghz - 1) <= 0.02
}

output "optimum" {
  value = { for method, stage in optimize.best : method => merge(stage.best.param, stage.best.values) }
}

output "best_ghz_by_the_other_model" {
  value = { for method, stage in evaluate.by_the_other : method => stage.values.best_ghz }
}
