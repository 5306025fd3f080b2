"""The wall's structure as an input deck for CalculiX or Abaqus."""
