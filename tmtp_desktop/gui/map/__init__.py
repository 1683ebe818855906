"""The map: places, roads and shipments, and the gestures that change them."""
