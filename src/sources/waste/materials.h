/* What solid waste is made of. */
#pragma once

#include "factors/parameters.h"

#define MATERIALS                                                                                                      \
    "mixed|food|paper|wood|textile|garden|nappies|rubber|plastic|metal|glass|ash|other|sludge|industrial_sludge|"      \
    "industrial|construction|clinical|oil"

/* The labels of 환경부's 전국 폐기물 발생 및 처리현황. Its 기타 is joined to the group above it. */
// clang-format off
#define HOUSEHOLD_WASTE_MATERIALS \
    "음식물류폐기물=food|음식물류폐기물분리배출=food|폐금속류=metal|고철류=metal|금속캔=metal|폐유리류=glass|" \
    "폐유리병류=glass|폐의류=textile|폐토사류=other|폐타일및도자기류=other|불연성기타=other|건설폐재류=construction|" \
    "가연성기타=mixed|종량제방식등혼합배출기타=mixed|재활용잔재물=mixed"
// clang-format on

#define KOREAN_MATERIALS                                                                                                                            \
    "혼합=mixed|혼합폐기물=mixed|생활폐기물=mixed|음식물=food|음식물류=food|음식물채소류=food|종이=paper|종이류="     \
    "paper|폐지류=paper|"                                                                                                                        \
    "나무=wood|나무류=wood|목재=wood|목재류=wood|폐목재류=wood|섬유=textile|섬유류=textile|폐섬유류=textile|"                \
    "정원폐기물=garden|"                                                                                                                       \
    "기저귀=nappies|고무=rubber|고무피혁류=rubber|폐고무류=rubber|플라스틱=plastic|플라스틱류=plastic|폐합성수지류="   \
    "plastic|"                                                                                                                                      \
    "금속=metal|금속류=metal|유리=glass|유리류=glass|소각재=ash|연탄재=ash|기타불연물=other|슬러지=sludge|하수슬러지=" \
    "sludge|"                                                                                                                                       \
    "하수오니=sludge|폐수슬러지=industrial_sludge|폐수오니=industrial_sludge|사업장폐기물=industrial|건설폐기물="           \
    "construction|"                                                                                                                                 \
    "의료폐기물=clinical|폐유=oil|" HOUSEHOLD_WASTE_MATERIALS

/* What the descriptors of all amounts of waste have in common. */
#define AS_WASTE .has_facilities = true, .is_waste = true, .usual_land = "settlements", .goes_with_people = true

extern const Parameter P_DRY_MATTER;
