"""Exact methods: formulations, their cuts and pricing, and the engines that solve them."""
