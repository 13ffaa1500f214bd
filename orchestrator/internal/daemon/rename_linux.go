package daemon

import "github.com/cachenet/cachenet/orchestrator/internal/fabric/child"

func rename() { child.Rename() }
