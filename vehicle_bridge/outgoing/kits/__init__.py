"""Each kit's own messages: an order goes out, and a report comes back."""
