// Cachenet builds a network of caching routers, replays the same requests under several
// policies, and reports which did best. `cachenet help` lists its commands.
package main

import "github.com/cachenet/cachenet/cli"

func main() { cli.Main() }
