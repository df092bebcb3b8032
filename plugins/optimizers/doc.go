// Package optimizers holds no code. Each folder below it is one family of
// algorithms, and the tests here hold them all to the same rules.
package optimizers
