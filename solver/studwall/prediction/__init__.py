"""From a wall to its result on this machine: what every study is built on."""
