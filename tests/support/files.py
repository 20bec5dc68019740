"""A small ship list, log and bunker report, and what they come to."""

import json
from pathlib import Path

from tests.support.figures import FAME, HFO, MDO

IMO = "1234567"
SHIPS = f"""\
imo,name,type,flag,gross_tonnage,deadweight,main_engine,auxiliary_engine
{IMO},Céfiro,Bulk carrier,MT,44000,82000,engine,engine
"""
LOG = f"""\
IMO,Date_UTC,Time_UTC,Voyage_From,Voyage_To,Event,Purposes_Of_Call,Time_Since_Previous_Report,Distance,ME_Consumption_HFO,AE_Consumption_MGO,ME_Fuel_BDN,ME_Consumption
{IMO},2025-03-01,08:00,NLRTM,DEHAM,Departure,CargoOperations,,,,,,
{IMO},2025-03-02,08:00,NLRTM,DEHAM,Arrival,,24,300.5,20.25,1.5,,
{IMO},2025-03-03,08:00,DEHAM,ITGOA,Departure,CargoOperations,24,0,,2.125,,
{IMO},2025-03-14,08:00,DEHAM,ITGOA,Arrival,,264,2400.5,100,10,B1,100
"""
BUNKERS = f"""\
IMO,BDN_Number,Bunker_Delivery_Date,Bunker_Delivery_Time,Bunker_Port,Fuel_Type,Mass,Used_By_BDN,EU_Lower_Calorific_Value,EU_GHG_Intensity,Sustainability
{IMO},B1,2025-02-28,17:00,NLRTM,Blend,1200.5,,,,
{IMO},B1-F,2025-02-28,17:00,NLRTM,HFO,840.35,B1,,,
{IMO},B1-B,2025-02-28,17:00,NLRTM,FAME,360.15,B1,37,14.9,POS-1
"""
FILES = {"ships.csv": SHIPS, "log.csv": LOG, "bunkers.csv": BUNKERS}

_ENERGY = {HFO: 190.25 * 40_500, MDO: 13.625 * 42_700, FAME: 30 * 37_000}
ENERGY_MJ = sum(_ENERGY.values())
INTENSITY = sum(intensity * mj for intensity, mj in _ENERGY.items()) / ENERGY_MJ

FLEET_2025 = json.loads(
    (Path(__file__).parents[1] / "bunkering" / "imports" / "fleet_2025.json").read_text("utf-8")
)


def thetis(*voyages, imo=IMO):
    """Each voyage is its two ends, as a code or a name, and its two times."""

    def port(prefix, word):
        tag = f"{prefix}Port{'Code' if word.isupper() else 'Name'}"
        return f"<{tag}>{word}</{tag}>"

    fuel = (
        "<emissions><amount>100</amount><measuringUnitCode>M_TONNES</measuringUnitCode>"
        "<fuelTypeCode>HFO</fuelTypeCode></emissions>"
    )
    body = "".join(
        f"<voyageEmission><atd>{atd}-2025 00:00:00</atd><ata>{ata}-2025 00:00:00</ata>"
        f"{port('departure', origin)}{port('arrival', destination)}{fuel}</voyageEmission>"
        for origin, destination, atd, ata in voyages
    )
    return f'<voyageEmissions shipImoNumber="{imo}">{body}</voyageEmissions>'
