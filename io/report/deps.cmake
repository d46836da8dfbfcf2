include(${CMAKE_CURRENT_LIST_DIR}/embed.cmake)

set(web ${CMAKE_CURRENT_LIST_DIR}/web)
tollway_embed(${target} io/report/assets.hpp tollway::report::assets::style ${web}/style.css)
tollway_embed(${target} io/report/assets.hpp tollway::report::assets::reportScript ${web}/report.js)
tollway_embed(${target} io/report/assets.hpp tollway::report::assets::drawingScript
              ${web}/dom.js ${web}/scene.js ${web}/heat.js ${web}/painter.js ${web}/plan.js ${web}/markers.js
              ${web}/explorer.js)
