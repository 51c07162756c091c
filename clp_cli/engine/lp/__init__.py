"""The linear relaxation: floating point suggests, exact integers prove."""
