<testsuite name="api">
  <testcase classname="tests.test_cart" name="test_adds" time="41.5"/>
  <testcase classname="tests.test_cart" name="test_drops" time="18.2"/>
  <testcase classname="tests.test_login" name="test_mails" time="33.0"/>
</testsuite>
