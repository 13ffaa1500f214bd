package fabric

import (
	"testing"
	"time"
)

func checkContainers(*testing.T, Layout)                  {}
func awaitNoContainers(*testing.T, string, time.Duration) {}
