"""From a member to its mesh, its finite-element model, and its modes."""

from dataclasses import replace

import numpy as np

from studwall.studs.extrusion import extrude, mesh_profile
from studwall.studs.lengthwise import lengthwise_modes
from studwall.studs.member import MOST_BYTES_RECALLED, Member, X, Z
from studwall.studs.model import Model
from studwall.studs.modes import Modes
from studwall.studs.pairing import with_triangles_paired
from studwall.studs.probes import bar_probes, surface_probes
from studwall.studs.shell import shell_model
from studwall.studs.solid import Bar, mesh_bar, solid_model
from studwall.studs.substructures import Substructures, slice_count
from studwall.studs.surface import Surface, given_surface
from studwall.studs.truss import mesh_truss
from studwall.wall.base import MM
from studwall.wall.materials import Metal
from studwall.wall.sections.elements import Bricks, GivenShell
from studwall.wall.sections.outline import FLAT

# Enough for a stud and a channel.
_MEMBERS_KEPT = 2
_recent: dict[Member, Substructures] = {}


def mesh_member(member: Member) -> Surface | Bar:
    elements = member.section.elements
    if isinstance(elements, Bricks):
        mesher = mesh_bar if elements.diagonals is None else mesh_truss
        return mesher(elements, member.length, member.refinement)
    if isinstance(elements, GivenShell):
        surface = with_triangles_paired(given_surface(elements.mesh, member.length))
        surface = surface if member.refinement == 1 else surface.subdivided()
    else:
        surface = mesh_profile(elements.profile, member.length, member.refinement)
    if member.rigid_section:
        return extrude(surface.end_section(), member.length, slice_count(member.length, 5 * MM))
    return surface


def supported_model(member: Member, mesh: Surface | Bar) -> Model:
    """The finite elements, with the member's ends held."""
    material = member.section.material
    if isinstance(mesh, Bar):
        model = solid_model(mesh, member.rigid_section)
    else:
        assert isinstance(material, Metal)
        model = shell_model(mesh, material, member.rigid_section)
    if member.ends == "free":
        return model
    _, y, z = model.nodes.T
    bottom = y < FLAT
    top = y > y.max() - FLAT
    fixed = model.fixed.copy()
    near_flange = z < FLAT
    far_flange = z > z.max() - FLAT
    if isinstance(mesh, Bar):
        fixed[bottom | top, ::2] = True
    elif member.ends == "in tracks":
        fixed[(bottom | top) & (near_flange | far_flange), X : Z + 1 : 2] = True
    else:
        fixed[(bottom & near_flange) | (top & far_flange), :3] = True
    return replace(model, fixed=fixed)


def _reduced(member: Member, mesh: Surface | Bar) -> Substructures:
    return Substructures(supported_model(member, mesh), member.cutoff_hz)


def _reduced_or_recalled(member: Member, mesh: Surface | Bar) -> Substructures:
    """The pieces do not depend on the ports, so a member whose screws have moved is only read again."""
    global _recent
    without_ports = replace(member, ports=())
    pieces = _recent.get(without_ports) or _reduced(member, mesh)
    others = [(other, its_pieces) for other, its_pieces in _recent.items() if other != without_ports]
    latest = [*others, (without_ports, pieces)][-_MEMBERS_KEPT:]
    while sum(its_pieces.bytes for _, its_pieces in latest) > MOST_BYTES_RECALLED:
        del latest[0]
    _recent = dict(latest)
    return pieces


def solve_member(member: Member, recalls: bool = False) -> tuple[Modes, Substructures]:
    """The modes at the ports, and the means to recover them everywhere else.

    If it `recalls`, those means are kept in memory for the latest members, and used again.
    """
    mesh = mesh_member(member)
    probes = bar_probes(mesh, member.ports) if isinstance(mesh, Bar) else surface_probes(mesh, member.ports)
    pieces = _reduced_or_recalled(member, mesh) if recalls else _reduced(member, mesh)
    shapes, residual = pieces.at_ports(probes)
    return Modes(pieces.angular_frequencies, np.ascontiguousarray(shapes), residual, member.cutoff_hz), pieces


def compute_modes(member: Member, recalls: bool = False) -> Modes:
    """The modes at the ports alone. Those of a uniform solid with held ends follow far sooner from its section."""
    elements = member.section.elements
    if isinstance(elements, Bricks) and elements.diagonals is None and member.ends != "free":
        bar = mesh_bar(elements, member.length, member.refinement)
        return Modes(*lengthwise_modes(bar, member.ports, member.cutoff_hz, member.rigid_section), member.cutoff_hz)
    return solve_member(member, recalls)[0]
