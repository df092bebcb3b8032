# Tune a patch on a neural network that is trained on 30 openEMS solves.
#
# Sample, train, optimize on the network, then verify with the solver. The
# network learns the complex reflection at one frequency, which is smooth in the
# dimensions; its level in decibels has a sharp dip, and is hard to learn.
# The mesh is coarse, so refine it before building anything.
# Needs openEMS.

variable "design_ghz" {
  description = "The frequency to design for."
  default     = 2.45
}

variable "samples" {
  description = "The openEMS solves to train on."
  default     = 30
}

parameter "length_mm" {
  min = 27
  max = 29
}

parameter "feed_mm" {
  description = "Distance of the probe from the centre."
  min         = 4
  max         = 10
}

locals {
  height_mm = 1.6
  board_mm  = [-30, 30]
}

solver "openems" "patch" {
  band_ghz  = [2, 3]
  mesh      = "coarse"
  boundary  = "mur"
  materials = { fr4 = { permittivity = 4.4, loss_tangent = 0.02 } }
  shapes = [
    { name = "board", material = "fr4", x_mm = local.board_mm, y_mm = local.board_mm, z_mm = [0, local.height_mm] },
    { name = "ground", x_mm = local.board_mm, y_mm = local.board_mm, z_mm = 0 },
    { name = "patch", x_mm = [-param.length_mm / 2, param.length_mm / 2], y_mm = [-18.5, 18.5], z_mm = local.height_mm, dimensions = true },
  ]
  ports = [{ x_mm = -param.feed_mm, y_mm = 0, z_mm = [0, local.height_mm] }]
}

locals {
  solved_re = interp(solver.patch.frequency_ghz, solver.patch.s11_re, var.design_ghz)
  solved_im = interp(solver.patch.frequency_ghz, solver.patch.s11_im, var.design_ghz)
}

sample "solves" {
  samples = var.samples
  values  = { s11_re = local.solved_re, s11_im = local.solved_im }
}

surrogate "ann" "network" {
  data    = sample.solves.table
  inputs  = ["length_mm", "feed_mm"]
  outputs = ["s11_re", "s11_im"]
}

model "ann" "patch" {
  trained = surrogate.network.trained
  inputs  = { length_mm = param.length_mm, feed_mm = param.feed_mm }
}

optimize "on_network" {
  evaluations = 2000
  minimize    = { s11_mag = sqrt(pow(model.patch.s11_re, 2) + pow(model.patch.s11_im, 2)) }
}

evaluate "verified" {
  at     = optimize.on_network.best.param
  values = { s11_db = db(sqrt(pow(local.solved_re, 2) + pow(local.solved_im, 2))), resonance_ghz = solver.patch.resonance_ghz }
}

report "summary" {
  title  = "A patch by sample, network, search and verification"
  stages = [evaluate.verified, surrogate.network, optimize.on_network, sample.solves]
}

check "the_solver_agrees" {
  condition = evaluate.verified.values.s11_db <= -20
}

output "design" {
  value = optimize.on_network.best.param
}

output "cross_validated_error" {
  value = surrogate.network.error.rms
}

output "verified_s11_db" {
  value = evaluate.verified.values.s11_db
}
