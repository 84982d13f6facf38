"""The soil's inputs and outputs. Checks, shapes, units and the reference derive from it."""

import enum

import attrs


class Role(enum.Flag):
    """Whether a host sets a variable, reads it as a result, or both."""

    INPUT = enum.auto()
    OUTPUT = enum.auto()


class Per(enum.Enum):
    """What one value belongs to."""

    COLUMN = "column"
    LAYER = "layer"
    FRONT = "front"
    PLANT = "plant"
    PLANT_LAYER = "plant, layer"


@attrs.frozen(kw_only=True)
class Variable:
    """One name of `set_value` and `get_value`. `units` suit both pint and UDUNITS."""

    name: str
    role: Role = Role.OUTPUT
    per: Per = Per.COLUMN
    units: str
    doc: str
    standard_name: str | None = None
    """Its name in the BMI: from the CSDMS list, or coined by that list's rules."""
    long_name: str = attrs.Factory(lambda self: self.name.replace("_", " "), takes_self=True)
    """Its label in results."""
    cf_name: str | None = None
    """Its standard name in results, by the CF conventions."""
    limits: tuple[float, float] | None = None
    """The range of an input that is not a rate."""


OF_THE_SOIL = (
    Variable(
        name="precipitation",
        role=Role.INPUT,
        units="m/s",
        standard_name="atmosphere_water_precipitation__leq_volume_flux",
        cf_name="lwe_thickness_of_precipitation_amount",
        doc="Rain, with any snowmelt that the host computes. With `[snow]`, rain and snowfall.",
    ),
    Variable(
        name="irrigation",
        role=Role.INPUT,
        units="m/s",
        standard_name="soil_surface_water_irrigation__volume_flux",
        doc="Irrigation, spread evenly over the step. It is not intercepted by canopy or litter.",
    ),
    Variable(
        name="potential_evaporation",
        role=Role.INPUT,
        units="m/s",
        standard_name="land_surface_water_evaporation__potential_volume_flux",
        doc="Evaporative demand on the soil surface. Dry soil meets only part of it.",
    ),
    Variable(
        name="potential_transpiration",
        role=Role.INPUT,
        units="m/s",
        standard_name="crop_water_transpiration__potential_volume_flux",
        doc="Demand on the case's roots. Water stress reduces what they take.",
    ),
    Variable(
        name="root_uptake",
        role=Role.INPUT,
        per=Per.LAYER,
        units="m/s",
        standard_name="soil_layer_water_root-uptake__potential_volume_flux",
        doc="Uptake that the host has worked out itself. It is taken in full, down to the uptake "
        "bound.",
    ),
    Variable(
        name="storm_duration",
        role=Role.INPUT,
        units="s",
        standard_name="atmosphere_water_precipitation__duration",
        doc="The step's precipitation falls evenly within this time from its start. `None` unsets"
        " it.",
    ),
    Variable(
        name="surface_head",
        role=Role.INPUT,
        units="m",
        standard_name="land_surface_water__pressure_head",
        doc="Floods the surface to this depth of water. `None` ends the flood.",
    ),
    Variable(
        name="water_table_depth",
        role=Role.INPUT | Role.OUTPUT,
        units="m",
        standard_name="soil_water_phreatic-zone_top__depth",
        long_name="depth of the water table",
        cf_name="water_table_depth",
        doc="Depth of the water table, or NaN if there is none. A host can set it if "
        "`bottom.kind` is `water-table`.",
    ),
    Variable(
        name="root_depth",
        role=Role.INPUT,
        units="m",
        standard_name="soil_rhizosphere__thickness",
        doc="Changes `roots.depth`. A case without roots gets them, with the default heads. "
        "Zero kills the plant.",
    ),
    Variable(
        name="root_distribution",
        role=Role.INPUT,
        per=Per.LAYER,
        units="1",
        standard_name="soil_layer_roots__length_fraction",
        doc="Changes `roots.distribution`, to a named shape or to fractions that sum to 1.",
    ),
    Variable(
        name="drainage_bound",
        role=Role.INPUT,
        per=Per.LAYER,
        units="1",
        standard_name="soil_water_drainage__lower_limit_of_volume_fraction",
        doc="Changes `bounds.drainage`. It reads back as a water content. `None` removes the "
        "bound.",
    ),
    Variable(
        name="uptake_bound",
        role=Role.INPUT,
        per=Per.LAYER,
        units="1",
        standard_name="soil_water_root-uptake__lower_limit_of_volume_fraction",
        doc="Changes `bounds.uptake`. It reads back as a water content. `None` restores the "
        "default.",
    ),
    Variable(
        name="surface_ks",
        role=Role.INPUT,
        units="m/s",
        standard_name="soil_layer~topmost~saturated__hydraulic_conductivity",
        doc="Changes the top layer's saturated conductivity, and scales its whole curve with it.",
    ),
    Variable(
        name="surface_inflow",
        units="m",
        standard_name="land_surface_water_flooding__time_integral_of_volume_flux",
        long_name="water added to hold the surface",
        doc="Water supplied in the last step to keep up a flood or a prescribed surface; negative"
        " if water was removed.",
    ),
    Variable(
        name="infiltration",
        units="m",
        standard_name="soil_surface_water_infiltration__time_integral_of_volume_flux",
        doc="Water that reached the ground in the last step, less runoff and the rise of the "
        "pond. It includes rain that evaporated at once.",
    ),
    Variable(
        name="runoff",
        units="m",
        standard_name="land_surface_water_runoff__time_integral_of_volume_flux",
        long_name="surface runoff",
        doc="Water that left over the surface in the last step.",
    ),
    Variable(
        name="evaporation",
        units="m",
        standard_name="soil_surface_water_evaporation__time_integral_of_volume_flux",
        long_name="evaporation from the soil and from ponds",
        doc="Evaporation in the last step, from the soil, a pond, and rain on the ground.",
    ),
    Variable(
        name="transpiration",
        units="m",
        standard_name="crop_water_transpiration__time_integral_of_volume_flux",
        doc="Water that roots took in the last step: the sum of `uptake` over the layers.",
    ),
    Variable(
        name="drainage",
        units="m",
        standard_name="soil_profile_bottom_water_drainage__time_integral_of_volume_flux",
        long_name="drainage from the base of the profile",
        doc="Water that left through the base in the last step; negative for capillary rise.",
    ),
    Variable(
        name="uptake",
        per=Per.LAYER,
        units="m",
        standard_name="soil_layer_water_root-uptake__time_integral_of_volume_flux",
        doc="Water that roots took from each layer in the last step.",
    ),
    Variable(
        name="water_stress",
        units="1",
        standard_name="crop_water_transpiration__stress_index",
        doc="The share of the last step's demand for transpiration that was not met; 0 if there "
        "was none.",
    ),
    Variable(
        name="water_content",
        role=Role.INPUT | Role.OUTPUT,
        per=Per.LAYER,
        units="1",
        standard_name="soil_water__volume_fraction",
        doc="Mean volumetric water content. Setting it overwrites the soil's water, and the "
        "change is counted in `added_water`.",
    ),
    Variable(
        name="pressure_head",
        per=Per.LAYER,
        units="m",
        standard_name="soil_water__pressure_head",
        doc="Pressure head at the layer's mean water content. It runs from the air-entry head in "
        "saturated soil to −100 km in the driest.",
    ),
    Variable(
        name="available_water",
        per=Per.LAYER,
        units="m",
        standard_name="soil_layer_water~available__volume-per-area_concentration",
        doc="Water that roots can still take: what the layer holds above the uptake bound, going "
        "by its mean water content.",
    ),
    Variable(
        name="layer_thickness",
        per=Per.LAYER,
        units="m",
        standard_name="soil_layer__thickness",
        doc="Thickness of the layer, less any part that lies below bedrock.",
    ),
    Variable(
        name="saturated_water_content",
        per=Per.LAYER,
        units="1",
        standard_name="soil~saturated_water__volume_fraction",
        doc="Water content at saturation.",
    ),
    Variable(
        name="field_capacity",
        per=Per.LAYER,
        units="1",
        standard_name="soil_water_at-field_capacity__volume_fraction",
        doc="The layer's own `field_capacity`, or else its water content at a head of −330 cm.",
    ),
    Variable(
        name="wilting_point",
        per=Per.LAYER,
        units="1",
        standard_name="soil_water~wilting-point__volume_fraction",
        doc="The layer's own `wilting_point`, or else its water content at the plants' driest "
        "`wilting_head`, by default −15000 cm.",
    ),
    Variable(
        name="capillary_length",
        per=Per.LAYER,
        units="m",
        standard_name="soil_water__green-ampt_capillary_length",
        doc="Bouwer's capillary length, ∫ K dh / Ks from dry soil to saturation.",
    ),
    Variable(
        name="storage",
        units="m",
        standard_name="soil_water__volume-per-area_concentration",
        long_name="water in the soil",
        cf_name="lwe_thickness_of_soil_moisture_content",
        doc="All the water in the soil.",
    ),
    Variable(
        name="ponded_depth",
        units="m",
        standard_name="land_surface_water__depth",
        long_name="water standing on the surface",
        doc="Water standing on the surface.",
    ),
    Variable(
        name="surface_water_content",
        units="1",
        standard_name="soil_surface_water__volume_fraction",
        doc="Water content at the soil surface.",
    ),
    Variable(
        name="front_depth",
        per=Per.FRONT,
        units="m",
        standard_name="soil_water_wetting-front__depth",
        doc="Depth of each wetting front, deepest first. NaN stands for no front.",
    ),
    Variable(
        name="front_water_content",
        per=Per.FRONT,
        units="1",
        standard_name="soil_water_wetting-front__volume_fraction",
        doc="Water content just behind each wetting front. NaN stands for no front.",
    ),
    Variable(
        name="added_water",
        units="m",
        standard_name="soil_water~added__volume-per-area_concentration",
        doc="Net water added by setting `water_content`, since the start.",
    ),
    Variable(
        name="balance_error",
        units="m",
        standard_name="soil_water~unaccounted__volume-per-area_concentration",
        long_name="cumulative error of the water balance",
        doc="Error of the water balance since the start: the gain in all stores, less the net "
        "inflow and `added_water`.",
    ),
    Variable(name="elapsed_time", units="s", doc="The sum of all steps since the start."),
    Variable(
        name="plant_demand",
        role=Role.INPUT,
        per=Per.PLANT,
        units="m/s",
        standard_name="vegetation~kind_water_transpiration__potential_volume_flux",
        doc="Potential transpiration of each kind of plant. It is added to that kind's share of "
        "`potential_transpiration`.",
    ),
    Variable(
        name="plant_root_depth",
        role=Role.INPUT,
        per=Per.PLANT,
        units="m",
        standard_name="vegetation~kind_roots__max_of_depth",
        doc="Changes the `depth` of each kind of plant. Zero kills it.",
    ),
    Variable(
        name="plant_root_distribution",
        role=Role.INPUT,
        per=Per.PLANT_LAYER,
        units="1",
        standard_name="vegetation~kind_soil_layer_roots__length_fraction",
        doc="Changes the `distribution` of each kind of plant.",
    ),
    Variable(
        name="plant_stress_head",
        role=Role.INPUT,
        per=Per.PLANT,
        units="m",
        standard_name="vegetation~kind_soil_water~stress-onset__pressure_head",
        doc="Changes the `stress_head` of each kind of plant.",
    ),
    Variable(
        name="plant_wilting_head",
        role=Role.INPUT,
        per=Per.PLANT,
        units="m",
        standard_name="vegetation~kind_soil_water~wilting-point__pressure_head",
        doc="Changes the `wilting_head` of each kind of plant. The default uptake bound moves "
        "with it.",
    ),
    Variable(
        name="plant_uptake",
        per=Per.PLANT_LAYER,
        units="m",
        standard_name="vegetation~kind_soil_layer_water_root-uptake__time_integral_of_volume_flux",
        doc="Water that each kind of plant took from each layer in the last step.",
    ),
    Variable(
        name="plant_transpiration",
        per=Per.PLANT,
        units="m",
        standard_name="vegetation~kind_water_transpiration__time_integral_of_volume_flux",
        doc="Transpiration of each kind of plant in the last step.",
    ),
    Variable(
        name="plant_stress",
        per=Per.PLANT,
        units="1",
        standard_name="vegetation~kind_water_transpiration__stress_index",
        doc="`water_stress` for each kind of plant.",
    ),
    Variable(
        name="root_release",
        per=Per.LAYER,
        units="m",
        standard_name="soil_layer_water_root-release__time_integral_of_volume_flux",
        doc="Net water that hydraulic lift moved into the layer in the last step. It sums to zero"
        " over the layers.",
    ),
    Variable(
        name="downward_flow",
        per=Per.LAYER,
        units="m",
        standard_name="soil_layer_bottom_water~downward__time_integral_of_volume_flux",
        doc="Water that moved down across the layer's base in the last step; never negative.",
    ),
    Variable(
        name="upward_flow",
        per=Per.LAYER,
        units="m",
        standard_name="soil_layer_bottom_water~upward__time_integral_of_volume_flux",
        doc="Water that moved up across the layer's base in the last step; never negative.",
    ),
    Variable(
        name="water_potential",
        per=Per.LAYER,
        units="Pa",
        standard_name="soil_water__matric_potential",
        doc="Matric potential, which is `pressure_head` as a pressure.",
    ),
    Variable(
        name="uncontrolled_time",
        units="s",
        doc="How long the column has run without error control since the start, because `gar` "
        "reached its limit on work there. It is zero for nearly all soils, and in other schemes.",
    ),
)
