"""The released name of `wkserver_authoring`. Like that package, it is in a checkout only."""
