"""From sheets to a proposed description. Nothing outside this folder guesses at one."""
