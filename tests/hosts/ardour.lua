-- ardour.lua FOLDER create [PARAMETER]: makes a project with Convelope's preset "song" on a track,
--   and perhaps sweeps a parameter.
-- ardour.lua FOLDER resave: opens the project and saves it again.
AudioEngine:set_backend("None (Dummy)", "", "")
local folder, action, swept = arg[1], arg[2], arg[3]

local function create()
  local session = create_session(folder, "song", 48000)
  local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
  local track = session:new_audio_track(2, 2, nil, 1, "music", order, mode, true):front()
  local insert = ARDOUR.LuaAPI.new_plugin(session, "Convelope", ARDOUR.PluginType.VST3, "")
  assert(not insert:isnil(), "Ardour did not find the plugin")
  track:add_processor_by_index(insert, 0, nil, true)
  local plugin = insert:to_insert():plugin(0)
  assert(plugin:load_preset(plugin:preset_by_label("song")), "Ardour did not load the preset")
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == swept then
      local list = ARDOUR.LuaAPI.plugin_automation(insert, index)
      list:add(Temporal.timepos_t(0), 10, false, true)
      list:add(Temporal.timepos_t(144000), 200, false, true)
      local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
      insert:to_automatable():automation_control(parameter, false):set_automation_state(ARDOUR.AutoState.Play)
    end
  end
  return session
end

local session = action == "create" and create() or load_session(folder, "song")
sleep(0.5)
session:save_state("", false, false, false, false, false)
close_session()
