"""Both functions over a recording: offline here, and live through `proving_ground.player`."""
