"""Following a phone over the local network: the apps' protocols, corrections, and the page."""
