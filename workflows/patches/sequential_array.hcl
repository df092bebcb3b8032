# A 2×2 sequentially rotated array of dual-feed patches, and the bandwidth that it gains.
#
# Al-Jibouri (2005), §5.6 to §5.8. The element is designed first, on the patch's
# own impedance, and then the series feed that is loaded by four of them.

variable "hand" {
  description = "right or left"
  default     = "right"
}

variable "design_ghz" {
  description = "The frequency to design for."
  default     = 5.8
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

parameter "theta_rad" {
  count = 4
  min   = pi() / 4
  max   = pi()
}

parameter "z_ohm" {
  count = 4
  min   = 120
  max   = 140
}

parameter "feed_theta_rad" {
  count = 7
  min   = pi() / 4
  max   = pi()
}

parameter "feed_z_ohm" {
  count = 7
  min   = 70
  max   = 145
}

model "dual_feed_patch" "single" {
  design_ghz   = var.design_ghz
  permittivity = var.permittivity
  height_mm    = var.height_mm
  loss_tangent = var.loss_tangent
  theta_rad    = param.theta_rad
  z_ohm        = param.z_ohm
}

model "sequential_patch_array" "array" {
  design_ghz     = var.design_ghz
  permittivity   = var.permittivity
  height_mm      = var.height_mm
  loss_tangent   = var.loss_tangent
  theta_rad      = param.theta_rad
  z_ohm          = param.z_ohm
  feed_theta_rad = param.feed_theta_rad
  feed_z_ohm     = param.feed_z_ohm
}

locals {
  phase_error_deg = abs(model.single.phase_deg - { right = -90, left = 90 }[var.hand])
  ratio_error     = abs(model.single.voltage_ratio - 1)
}

# Each goal is the sum of the squared errors, each over its limit.
optimize "element" {
  evaluations = 30000
  minimize = {
    error = pow(model.single.design_s11_mag / 0.02, 2) + pow(local.ratio_error / 0.05, 2) + pow(local.phase_error_deg / 4, 2)
  }
  require = {
    match = model.single.design_s11_mag <= 0.02
    ratio = local.ratio_error <= 0.05
    phase = local.phase_error_deg <= 4
  }
}

# The thesis's algorithm.
optimize "thesis" {
  algorithm   = "nsga"
  evaluations = 50000
  fixed       = optimize.element.best.param
  minimize = {
    gamma           = model.array.design_s11_mag
    power_spread_db = model.array.power_spread_db
    step_error_deg  = model.array.step_error_deg
  }
}

optimize "feed" {
  evaluations = 30000
  fixed       = optimize.element.best.param
  minimize = {
    error = sum(concat(
      [pow(model.array.design_s11_mag / 0.05, 2)],
      [for i in range(4) : pow(model.array.power_db[i] / 0.25, 2)],
      [for i in range(3) : pow((model.array.step_deg[i] - 90) / 4, 2)],
    ))
  }
  require = {
    match = model.array.design_s11_mag <= 0.05
    power = model.array.power_spread_db <= 0.5
    steps = model.array.step_error_deg <= 4
  }
  values = {
    gamma           = model.array.design_s11_mag
    power_spread_db = model.array.power_spread_db
    step_error_deg  = model.array.step_error_deg
  }
}

evaluate "bands" {
  at = merge(optimize.element.best.param, optimize.feed.best.param)
  values = {
    single_match_ghz       = model.single.bandwidth_ghz
    array_match_ghz        = model.array.bandwidth_ghz
    single_axial_ratio_ghz = model.single.axial_ratio_bandwidth_ghz
    array_axial_ratio_ghz  = model.array.axial_ratio_bandwidth_ghz
    hand                   = model.array.hand
  }
}

locals {
  bands = evaluate.bands.values
}

report "summary" {
  title  = "Sequentially rotated 2×2 array"
  stages = [optimize.element, optimize.thesis, optimize.feed, evaluate.bands]
}

check "both_bands_are_wider" {
  condition = local.bands.array_match_ghz > local.bands.single_match_ghz && local.bands.array_axial_ratio_ghz > local.bands.single_axial_ratio_ghz
}

check "radiates_the_hand_asked_for" {
  condition = local.bands.hand == var.hand
}

output "lines" {
  value = evaluate.bands.param
}

output "feed" {
  value = optimize.feed.best.values
}

# The measurements are the thesis's, at 5.8 GHz on 0.79 mm of Duroid 5870.
output "bandwidth_ghz" {
  value = {
    match = {
      modelled = { single = local.bands.single_match_ghz, array = local.bands.array_match_ghz }
      measured = { single = 0.152, array = 0.625 }
    }
    axial_ratio = {
      modelled = { single = local.bands.single_axial_ratio_ghz, array = local.bands.array_axial_ratio_ghz }
      measured = { single = 0.04, array = 0.256 }
    }
  }
}
