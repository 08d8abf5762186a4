"""When each sale was made, and on which trading day."""
