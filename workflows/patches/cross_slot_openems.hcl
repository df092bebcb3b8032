# From fast model to full wave to yield: a cross-slot patch on a finite board.
#
# The cavity model, whose ground is infinite, finds the design in a second. openEMS
# then trims it for the real board, and both say how it bears errors of etching.
# Needs openEMS, for about 25 solves of several seconds each.

variable "design_ghz" {
  description = "The frequency to design for."
  default     = 2.45
}

variable "solves" {
  description = "Most openEMS solves for the last search."
  default     = 40
}

variable "mesh" {
  description = "coarse, medium or fine"
  default     = "medium"
}

locals {
  permittivity   = 2.33
  loss_tangent   = 0.0012
  height_mm      = 3.15
  feed_height_mm = 1.575
  slot_width_mm  = 2
  half_wave_mm   = 299.792458 / (2 * var.design_ghz * sqrt(local.permittivity))

  # Entry 5 is the design frequency.
  near_ghz = [for step in range(-5, 6) : var.design_ghz * (1 + step / 250)]

  sigma_mm = 0.05
  spec     = { axial_ratio_db = 1.5, s11_db = -15 }
}

# 1. The fast model.

parameter "size_mm" {
  for_each = { length = [0.7, 1], width = [0.7, 1], slot = [0.2, 0.7], stub = [0.1, 0.6] }
  min      = each.value[0] * local.half_wave_mm
  max      = each.value[1] * local.half_wave_mm
}

model "cross_slot_patch" "patch" {
  design_ghz           = var.design_ghz
  frequency_ghz        = local.near_ghz
  permittivity         = local.permittivity
  loss_tangent         = local.loss_tangent
  height_mm            = local.height_mm
  feed_height_mm       = local.feed_height_mm
  conductivity_s_per_m = 0
  length_mm            = param.size_mm["length"]
  width_mm             = param.size_mm["width"]
  slot_length_mm       = param.size_mm["slot"]
  slot_width_mm        = local.slot_width_mm
  stub_mm              = param.size_mm["stub"]
}

# The goal is the power that is reflected or radiated in the left hand.
optimize "fast" {
  evaluations = 8000
  minimize    = { wasted = pow(model.patch.design_s11_mag, 2) + pow(10, -model.patch.right_over_left_db / 10) }
  values = {
    axial_ratio_db = model.patch.design_axial_ratio_db
    s11_db         = model.patch.design_s11_db
    line_width_mm  = model.patch.line_width_mm
  }
}

# 2. openEMS, with each size free to move a little from the fast model's.

parameter "trim_mm" {
  for_each = { length = 0.04, width = 0.04, slot = 0.08, stub = 0.12 }
  min      = -each.value * local.half_wave_mm
  max      = each.value * local.half_wave_mm
}

locals {
  mm      = { for name, size in optimize.fast.best.param.size_mm : name => size + param.trim_mm[name] }
  board   = [-local.half_wave_mm, local.half_wave_mm]
  line_mm = optimize.fast.best.values.line_width_mm
  port_mm = 0.7 * local.half_wave_mm
  along   = [-local.mm.slot / 2, local.mm.slot / 2]
  across  = [-local.slot_width_mm / 2, local.slot_width_mm / 2]
}

solver "openems" "board" {
  band_ghz      = [0.85 * var.design_ghz, 1.15 * var.design_ghz]
  mesh          = var.mesh
  duration_ns   = 50 / var.design_ghz
  far_field_ghz = local.near_ghz
  materials     = { duroid = { permittivity = local.permittivity, loss_tangent = local.loss_tangent } }
  shapes = [
    { name = "board", material = "duroid", x_mm = local.board, y_mm = local.board, z_mm = [-local.feed_height_mm, local.height_mm] },
    { name = "ground", x_mm = local.board, y_mm = local.board, z_mm = 0 },
    { material = "cutout", x_mm = local.along, y_mm = local.across, z_mm = 0 },
    { material = "cutout", x_mm = local.across, y_mm = local.along, z_mm = 0 },
    {
      name       = "feed"
      x_mm       = [-local.port_mm - local.line_mm / 2, local.mm.stub]
      y_mm       = [-local.line_mm / 2, local.line_mm / 2]
      z_mm       = -local.feed_height_mm
      rotate_deg = 45
      pivot_mm   = [0, 0]
    },
    {
      name       = "patch"
      x_mm       = [-local.mm.length / 2, local.mm.length / 2]
      y_mm       = [-local.mm.width / 2, local.mm.width / 2]
      z_mm       = local.height_mm
      dimensions = true
    },
  ]
  ports = [{ x_mm = -local.port_mm / sqrt(2), y_mm = -local.port_mm / sqrt(2), z_mm = [-local.feed_height_mm, 0] }]
}

locals {
  axial_ratio_db = solver.board.axial_ratio_db[5]
  left_hand      = pow(10, (solver.board.lhcp_gain_dbic[5] - solver.board.rhcp_gain_dbic[5]) / 10)
  gamma          = interp(solver.board.frequency_ghz, solver.board.s11_mag, var.design_ghz)
  full_wave      = { axial_ratio_db = local.axial_ratio_db, s11_db = db(local.gamma), gain_dbic = solver.board.rhcp_gain_dbic[5] }
}

# Two rounds of space mapping, at one solve each: find the sizes at which the model
# acts as the board did, and move the board as far the other way.

parameter "delay_rad" {
  description = "The round trip from the board's port to the cross, where the model's port is."
  min         = 2
  max         = 2 + 2 * pi()
}

locals {
  fast = optimize.fast.best.param.size_mm
  turn = [for f in local.near_ghz : param.delay_rad * f / var.design_ghz]

  # S11 and the axial ratio near the design frequency, on like scales.
  modelled = concat(
    [for i, turn in local.turn : model.patch.s11_re[i] * cos(turn) + model.patch.s11_im[i] * sin(turn)],
    [for i, turn in local.turn : model.patch.s11_im[i] * cos(turn) - model.patch.s11_re[i] * sin(turn)],
    [for i in range(11) : model.patch.axial_ratio_db[i] / 20],
  )
  solved = concat(
    [for f in local.near_ghz : interp(solver.board.frequency_ghz, solver.board.s11_re, f)],
    [for f in local.near_ghz : interp(solver.board.frequency_ghz, solver.board.s11_im, f)],
    [for i in range(11) : solver.board.axial_ratio_db[i] / 20],
  )
}

evaluate "untrimmed" {
  at     = { trim_mm = 0 }
  values = merge(local.full_wave, { response = local.solved })
}

optimize "like_untrimmed" {
  evaluations = 6000
  minimize    = { misfit = sum([for i, x in evaluate.untrimmed.values.response : pow(x - local.modelled[i], 2)]) }
  require     = { hand = model.patch.right_over_left_db > 0 }
}

evaluate "mapped" {
  at     = { trim_mm = { for name, size in optimize.like_untrimmed.best.param.size_mm : name => local.fast[name] - size } }
  values = merge(local.full_wave, { response = local.solved })
}

optimize "like_mapped" {
  evaluations = 6000
  fixed       = { delay_rad = optimize.like_untrimmed.best.param.delay_rad }
  minimize    = { misfit = sum([for i, x in evaluate.mapped.values.response : pow(x - local.modelled[i], 2)]) }
  require     = { hand = model.patch.right_over_left_db > 0 }
}

# A search on openEMS itself removes what is left.
optimize "trimmed" {
  evaluations = var.solves
  start = {
    trim_mm = {
      for name, size in optimize.like_mapped.best.param.size_mm : name => evaluate.mapped.param.trim_mm[name] + local.fast[name] - size
    }
  }
  minimize  = { wasted = pow(local.gamma, 2) + local.left_hand }
  stop_when = local.axial_ratio_db <= 0.5 && local.gamma <= 0.1
  values    = merge(local.full_wave, { size_mm = local.mm })
}

# 3. The yield: many samples of the fast model, and a few of openEMS to confirm it.

tolerance "by_model" {
  around  = optimize.fast.best.param
  sigma   = { size_mm = local.sigma_mm }
  samples = 5000
  require = {
    circular = model.patch.design_axial_ratio_db <= local.spec.axial_ratio_db
    matched  = model.patch.design_s11_db <= local.spec.s11_db
  }
}

tolerance "by_openems" {
  around  = optimize.trimmed.best.param
  sigma   = { trim_mm = local.sigma_mm }
  samples = 12
  require = {
    circular = local.axial_ratio_db <= local.spec.axial_ratio_db
    matched  = db(local.gamma) <= local.spec.s11_db
  }
}

report "summary" {
  title  = "Cross-slot patch, from fast model to yield"
  stages = [optimize.fast, evaluate.untrimmed, evaluate.mapped, optimize.trimmed, tolerance.by_model, tolerance.by_openems]
}

check "circular_and_matched_in_openems" {
  condition = optimize.trimmed.best.values.axial_ratio_db <= 0.5 && optimize.trimmed.best.values.s11_db <= -20
}

output "fast" {
  value = {
    size_mm    = optimize.fast.best.param.size_mm
    in_openems = { for name in ["axial_ratio_db", "s11_db"] : name => evaluate.untrimmed.values[name] }
  }
}

output "trimmed" {
  value = merge(optimize.trimmed.best.values, { solves = 2 + optimize.trimmed.evaluations })
}

output "yield" {
  value = {
    for name, stage in { model = tolerance.by_model, openems = tolerance.by_openems } :
    name => { yield = stage.yield, low = stage.yield_low, high = stage.yield_high }
  }
}
