-- For wrk: makes the request a POST of the JSON in BODY, if that is set.
local body = os.getenv("BODY")
if body then
  wrk.method = "POST"
  wrk.body = body
  wrk.headers["Content-Type"] = "application/json"
end
