#include "encoder/motion_search.h"

namespace segdepth {

void search_motion(const SearchTarget& target, DepthView, int, MotionField& field) {
    field.assign(motion_blocks(target.depth.width), motion_blocks(target.depth.height), {});
}

}  // namespace segdepth
