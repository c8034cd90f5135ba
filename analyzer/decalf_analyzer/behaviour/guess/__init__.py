"""Proposes invariants and ranking functions from runs on small inputs. Not trusted."""
