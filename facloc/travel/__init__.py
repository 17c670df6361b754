"""How long a trip is and which way it goes. Only this part knows which kind of travel is in use."""
