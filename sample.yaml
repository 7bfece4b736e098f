# A synthetic Korean county. scripts/make-sample writes its files; docs/project.md explains the keys.
name: 가람군 Garam County (synthetic sample)
legend: kr-landcover
epochs:
  1990: rasters/landcover_1990.tif
  1995: rasters/landcover_1995.tif
  2000: rasters/landcover_2000.tif
  2005: rasters/landcover_2005.tif
  2010: rasters/landcover_2010.tif
  2015: rasters/landcover_2015.tif
  2020:
    - rasters/landcover_2020.tif
    # Where there is a cadastre, its 답, 전 and 과 split the satellite map's cropland.
    - {path: vectors/cadastre_2020.zip, field: JIBUN, legend: kr-jimok, rule: refine, within: cropland}
# The map of 1995 lies 60 m west and 30 m south of its place, and every map is wrong on about 5 % of the land.
align: auto
map_error: estimate
soil: {path: vectors/soil.gpkg, field: soil}
regions: {path: vectors/districts.gpkg, field: name}
climate: warm_temperate_moist
ecozone: temperate_continental
overlay: exact
# The forest map (임상도) gives each stand its age and species, and so its own growth.
stand_age: {path: vectors/forest_map_2020.gpkg, field: AGCLS_CD, year: 2020}
species: {path: vectors/forest_map_2020.gpkg, field: KOFTR_GROU}
fire: {path: vectors/fires.gpkg, field: date}
factors: [ipcc2006, wetlands2013, korea, korea-yield, tables/factors.csv]
activity: [tables/statistics.csv, tables/manure.csv, tables/wood.csv, tables/waste.csv]
landfill_since: 1960
samples: tables/samples.csv
official_areas: tables/official_areas.csv
draws: 200
