"""`offing inspect`: what Offing reads from files, without storing or building anything."""
