"""Shell meshes in, from the formats that FE programs write; fields out, as VTU."""
