"""Both functions over a recording: offline here, and live through `bag_player`."""
