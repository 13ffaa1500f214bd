package daemon

import "github.com/cachenet/cachenet/orchestrator/internal/fabric/supervisor"

func rename() { supervisor.Rename() }
