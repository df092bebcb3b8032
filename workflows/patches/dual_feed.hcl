# The shortest four-line network that feeds a square patch for circular polarisation.
#
# Al-Jibouri (2005), §5.2 to §5.4, with the bounds and specification of §5.3.
# The thesis's networks total 6.21 rad or more.

variable "hand" {
  description = "right or left"
  default     = "right"
}

variable "load_ohm" {
  description = "The resistance of each edge of the patch."
  default     = 320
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

variable "algorithm" {
  description = "The optimizer that finds the shortest network."
  default     = "auto"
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

model "dual_feed_patch" "network" {
  design_ghz   = var.design_ghz
  permittivity = var.permittivity
  height_mm    = var.height_mm
  theta_rad    = param.theta_rad
  z_ohm        = param.z_ohm
  load_ohm     = var.load_ohm
}

locals {
  phase_error_deg = model.network.phase_deg - { right = -90, left = 90 }[var.hand]
  ratio_error     = model.network.voltage_ratio - 1

  # The shortest network lies on its limits. Just inside them, it can be rounded.
  inside = 0.998
}

# The thesis's algorithm and objectives, which say nothing of length.
optimize "thesis" {
  algorithm   = "nsga"
  evaluations = 50000
  minimize = {
    gamma           = model.network.design_s11_mag
    ratio_error     = abs(local.ratio_error)
    phase_error_deg = abs(local.phase_error_deg)
  }
  values = { total_rad = model.network.total_rad }
}

optimize "shortest" {
  algorithm   = var.algorithm
  evaluations = 200000
  minimize    = { total_rad = model.network.total_rad }
  require = {
    match = model.network.design_s11_mag <= 0.02 * local.inside
    ratio = local.ratio_error >= -0.05 * local.inside && local.ratio_error <= 0.05 * local.inside
    phase = local.phase_error_deg >= -4 * local.inside && local.phase_error_deg <= 4 * local.inside
  }
  values = {
    gamma          = model.network.design_s11_mag
    voltage_ratio  = model.network.voltage_ratio
    phase_deg      = model.network.phase_deg
    axial_ratio_db = model.network.design_axial_ratio_db
  }
}

# The same network on the patch itself, whose impedance changes with frequency.
model "dual_feed_patch" "antenna" {
  design_ghz   = var.design_ghz
  permittivity = var.permittivity
  height_mm    = var.height_mm
  loss_tangent = 0.0012
  theta_rad    = param.theta_rad
  z_ohm        = param.z_ohm
  lines        = "microstrip"
}

evaluate "on_the_patch" {
  at = optimize.shortest.best.param
  values = {
    hand                      = model.antenna.hand
    side_mm                   = model.antenna.side_mm
    line_width_mm             = model.antenna.line_width_mm
    line_length_mm            = model.antenna.line_length_mm
    s11_db                    = model.antenna.design_s11_db
    axial_ratio_db            = model.antenna.design_axial_ratio_db
    bandwidth_ghz             = model.antenna.bandwidth_ghz
    axial_ratio_bandwidth_ghz = model.antenna.axial_ratio_bandwidth_ghz
  }
}

report "summary" {
  title  = "Dual-feed patch"
  stages = [optimize.thesis, optimize.shortest, evaluate.on_the_patch]
}

check "shorter_than_the_thesis" {
  condition = var.load_ohm != 320 || optimize.shortest.best.values.total_rad <= 6.02
}

check "radiates_the_hand_asked_for" {
  condition = evaluate.on_the_patch.values.hand == var.hand
}

output "theta_rad" {
  value = optimize.shortest.best.param.theta_rad
}

output "z_ohm" {
  value = optimize.shortest.best.param.z_ohm
}

output "network" {
  value = optimize.shortest.best.values
}

output "antenna" {
  value = evaluate.on_the_patch.values
}
