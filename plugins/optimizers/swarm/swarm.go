package swarm

import "github.com/antflow/antflow/plugins/sdk"

// Types returns the types that this package offers.
func Types() []sdk.Type { return nil }
