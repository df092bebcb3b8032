// Package optimizers holds no code. Each folder below it is one family of
// algorithms, but for internal, which has what they share. The tests here hold
// them all to the same rules.
package optimizers
